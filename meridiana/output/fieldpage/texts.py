"""The page's words, by the names that its HTML and JavaScript use."""

from meridiana.messages import N_

TEXTS = {
    "begin": N_("Begin"),
    "resume": N_("Carry on ({count} read)"),
    "newJob": N_("New job"),
    "jobs": N_("Jobs"),
    "noScript": N_(
        "This viewer runs no scripts, so the page cannot work here. An iPhone never runs them"
        " in a file. Write the page as an app, with -o FOLDER/, put that folder on any https "
        "host, open it in Safari, and add it to the Home Screen. On Android or a computer, "
        "open this file in a browser."
    ),
    "noStore": N_(
        "This browser will not store the entries: a reload or a closed tab loses them. Open "
        "the file in another browser, or save often."
    ),
    "noWake": N_("The screen may sleep: set a long screen timeout."),
    "installed": N_("Ready to work with no network."),
    "notInstalled": N_(
        "This page will not open without a network: it must come from an https address."
    ),
    "day": N_("Day colours"),
    "night": N_("Night colours"),
    "locate": N_("Use the phone's position"),
    "locating": N_("Waiting for a position…"),
    "located": N_("The phone gives it to {metres} m."),
    "noPosition": N_("The phone gave no position: type it."),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "height": N_("Height, m"),
    "station": N_("Station"),
    "observer": N_("Observer"),
    "coordinateHint": N_("write it as 34 36 52 S, or as -34.6144"),
    "pointN": N_("north"),
    "pointS": N_("south"),
    "pointE": N_("east"),
    "pointW": N_("west"),
    "angles": N_("The circles' unit"),
    "degrees": N_("degrees"),
    "verticalZero": N_("The vertical circle reads 0 at the"),
    "zenith": N_("zenith"),
    "horizon": N_("horizon"),
    "nadir": N_("nadir"),
    "image": N_("The telescope's image"),
    "erect": N_("erect"),
    "inverted": N_("inverted"),
    "accuracy": N_("Accuracy of one pointing, ″"),
    "wanted": N_("Wanted for the azimuth, ±″"),
    "skip": N_("Skip"),
    "list": N_("Entries"),
    "azimuth": N_("Azimuth"),
    "more": N_("More"),
    "back": N_("Back"),
    "next": N_("Next"),
    "stamp": N_("NOW"),
    "readMark": N_("Read the mark"),
    "mark": N_("mark"),
    "set": N_("set"),
    "L": N_("L"),
    "R": N_("R"),
    "faceL": N_("face left"),
    "faceR": N_("face right"),
    "limb": N_("{limb} limb"),
    "upper": N_("upper"),
    "lower": N_("lower"),
    "left": N_("left"),
    "right": N_("right"),
    "mag": N_("mag"),
    "double": N_("double"),
    "below": N_("Below the horizon."),
    "missed": N_("Its moment has passed: take it as it stands, or skip it."),
    "fromNorth": N_("H is from north until a pointing orients the circle."),
    "fromSouth": N_("H is from south until a pointing orients the circle."),
    "filter": N_("Fit the solar filter"),
    "filterTold": N_(
        "Never look at the Sun through the telescope, or point a total station at it, without"
        " a solar filter on the objective. It blinds at once, and for good."
    ),
    "filterAction": N_("The filter is on"),
    "nearSun": N_("DANGER: near the Sun."),
    "filterOn": N_("Filter on!"),
    "clock": N_("Check the clock"),
    "clockTold": N_(
        "Listen to a time signal, or watch a GNSS receiver's clock. Touch the screen on a "
        "whole second, best on the minute. Then confirm the signal's time."
    ),
    "clockAction": N_("NOW"),
    "signal": N_("time of the signal, hh.mmss"),
    "clockJump": N_("That differs by {seconds} s from the last check."),
    "weather": N_("Weather"),
    "weatherTold": N_(
        "Note the pressure and the temperature at the station. They give the refraction."
    ),
    "weatherAction": N_("Note the weather"),
    "weatherHint": N_("The station's own pressure, not that at sea level."),
    "pressure": N_("pressure, hPa"),
    "temperature": N_("temperature, °C"),
    "done": N_("The work is done"),
    "doneTold": N_(
        "Save the book before you leave the station. You may still choose another target."
    ),
    "doneAction": N_("Save, or go on"),
    "expired": N_("No almanac for today"),
    "expiredTold": N_(
        "This page knows the sky from {from} to {to}, and the phone says that today is "
        "{today}. Check its date, or make a new page. The entries can still be saved."
    ),
    "horizontal": N_("horizontal"),
    "vertical": N_("vertical"),
    "sexagesimalHint": N_("Type 123.45067 for 123°45′06.7″."),
    "emptyHint": N_("One circle may stay empty."),
    "invalid": N_("That is not a valid value."),
    "missing": N_("A value is missing."),
    "far": N_("{circle}: {difference} from what was expected."),
    "keep": N_("Keep it"),
    "retype": N_("Type again"),
    "moved": N_("The circle was moved"),
    "otherFace": N_("Other face"),
    "otherLimb": N_("Other limbs"),
    "listTold": N_("Touch an entry to mend it."),
    "noEntries": N_("There are no entries yet."),
    "strike": N_("Strike out"),
    "restore": N_("Restore"),
    "skipped": N_("Skipped: {what}"),
    "choose": N_("Choose a target"),
    "search": N_("Search by name"),
    "program": N_("The program"),
    "inTheSky": N_("In the sky now"),
    "spare": N_("spare"),
    "where": N_("azimuth {azimuth}°, {altitude}° up"),
    "azimuthOfMark": N_("Azimuth of the mark"),
    "mean": N_("mean"),
    "scatter": N_("scatter {size}"),
    "reached": N_("± {wanted} is reached"),
    "unconfirmed": N_("± {wanted} is not confirmed"),
    "notReached": N_("± {wanted} is not reached"),
    "needsMark": N_("There is no azimuth until the mark is read."),
    "needsSky": N_(
        "There is no azimuth until the horizontal circle is read on the sky and on the mark, "
        "in one face."
    ),
    "pointingQuery": N_("Entry {numbers} disagrees by about {size}, and is left out. Check it."),
    "eitherQuery": N_("Entries {numbers} disagree. Check them, or point again."),
    "facesQuery": N_("The faces of set {numbers} differ by {size}."),
    "clockQuery": N_(
        "By the zenith distances the clock needs {seconds} s. Check it, the position and the limb."
    ),
    "clockByZenith": N_("By the zenith distances the clock needs {seconds} ± {sigma} s more."),
    "lastWord": N_(
        "This is the astronomic azimuth, as a check in the field. meridiana reduce has the "
        "last word."
    ),
    "save": N_("Save the book"),
    "share": N_("Share"),
    "showBook": N_("Show the book, to copy"),
    "markL": N_("Mark, face left"),
    "markR": N_("Mark, face right"),
    "finish": N_("End the work"),
    "notes": N_("Setting up"),
    "personal": N_("Personal equation"),
    "exerciseTold": N_(
        "Touch the screen as the star crosses the wire, as you would at the telescope."
    ),
    "exerciseDone": N_("You touch {seconds} ± {sigma} s late. The book has it. Touch to go on."),
}
