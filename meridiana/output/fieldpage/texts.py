"""The page's words, by the names that its HTML and JavaScript use."""

from meridiana.messages import N_

TEXTS = {
    "begin": N_("Begin"),
    "resume": N_("Carry on ({count} read)"),
    "noStore": N_(
        "This browser will not store the entries: a reload or a closed tab loses them. Open the "
        "file in another browser, or save often."
    ),
    "noWake": N_("The screen may sleep: set a long screen timeout."),
    "stamp": N_("NOW"),
    "readMark": N_("Read the mark"),
    "skip": N_("Skip"),
    "undo": N_("Undo"),
    "more": N_("More"),
    "back": N_("Back"),
    "save": N_("Save the book"),
    "showBook": N_("Show the book, to copy"),
    "markIn": N_("Mark, {face}"),
    "face": N_("face {face}"),
    "mark": N_("mark"),
    "weather": N_("Weather"),
    "clock": N_("Check the clock"),
    "spare": N_("Spare: {name}, {time}"),
    "done": N_("The program is done"),
    "horizontal": N_("horizontal"),
    "vertical": N_("vertical"),
    "pressure": N_("pressure, hPa"),
    "temperature": N_("temperature, °C"),
    "signal": N_("time of the signal, hh.mmss"),
    "signalHint": N_("Press on the time signal"),
    "sexagesimalHint": N_("Type 123.45067 for 123°45′06.7″"),
    "next": N_("Next"),
    "keep": N_("Keep it"),
    "retype": N_("Type again"),
    "far": N_("{circle}: {difference} from the plan."),
    "invalid": N_("That is not a valid value."),
    "correction": N_("Clock correction {seconds} s"),
    "undone": N_("Undone: {what}"),
}
