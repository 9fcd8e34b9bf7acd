"""The page's words, by the names that its HTML and JavaScript use."""

from meridiana.messages import N_

TEXTS = {
    "begin": N_("Begin"),
    "resume": N_("Carry on ({count} read)"),
    "recover": N_("From another page ({count} read)"),
    "failed": N_(
        "Something in this page has failed, or this browser is older than iOS 15 or Chrome 90. "
        "Your entries are safe: here is all that it has stored."
    ),
    "saveStored": N_("Save the entries"),
    "close": N_("Close"),
    "unconfirmedStation": N_(
        "The page that took these entries stored neither the station nor the stars' names. Check "
        "the position and the vertical circle below. meridiana reduce names the stars."
    ),
    "body": N_("If all were at one body, such as the Sun, its name"),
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
    "units": N_("Units"),
    "gnss": N_("If from GNSS or a control point, its accuracy"),
    "height": N_("Height"),
    "markName": N_("Name of mark {number}"),
    "anotherMark": N_("Another mark"),
    "isAnotherMark": N_("It is another mark"),
    "records": N_("For the page to sign"),
    "toSign": N_("The page to sign will lack: {records}. See More, Station."),
    "licence": N_("Licence"),
    "job": N_("Job"),
    "instrument": N_("Instrument"),
    "compensator": N_("Compensator"),
    "dual": N_("dual-axis"),
    "single": N_("single-axis"),
    "none": N_("none, or off"),
    "levelled": N_("If the levelling was checked, good to, ″"),
    "clockSource": N_("The clock is checked against"),
    "station": N_("Station"),
    "observer": N_("Observer"),
    "latitudeWanted": N_("write it as 34 36 52 S, or as -34.6144"),
    "longitudeWanted": N_("write it as 68 19 48 W, or as -68.3300"),
    "gnssWanted": N_("type a length, as 0.02, or leave it empty"),
    "sizeWanted": N_("type arcseconds, as 5"),
    "nameWanted": N_("give each mark a name of its own"),
    "rangeWanted": N_("type a number from {least} to {most}, in {unit}"),
    "degreesWanted": N_("type 123.45067 for 123°45′06.7″, with minutes and seconds under 60"),
    "signalWanted": N_("type 21.0530 for 21:05:30"),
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
    "pressure": N_("pressure"),
    "temperature": N_("temperature"),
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
    "astronomic": N_("Astronomic azimuth"),
    "onGrid": N_("Grid azimuth"),
    "grid": N_("Grid"),
    "gridTold": N_(
        "On {grid}, at the station. Its total allows for the deflection of the vertical."
    ),
    "offGrid": N_("This page has no table of that grid at the station."),
    "W": N_("W"),
    "time": N_("time"),
    "target": N_("target"),
    "residual": N_("residual"),
    "print": N_("Print, or PDF"),
    "fieldResult": N_("Azimuth, as reduced in the field"),
    "date": N_("Date"),
    "position": N_("Position"),
    "clockChecks": N_("Clock corrections"),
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
    "scatterQuery": N_("The pointings scatter by {size}, far more than they should."),
    "facesQuery": N_("The faces of set {numbers} differ by {size}."),
    "clockQuery": N_(
        "By the zenith distances the clock needs {seconds} s. Check it, the position and the limb."
    ),
    "clockByZenith": N_("By the zenith distances the clock needs {seconds} ± {sigma} s more."),
    "ownReduction": N_(
        "This is the field page's own reduction, with no centring, and a shot that is struck "
        "through does not count. meridiana reduce has the last word, and makes the page to sign."
    ),
    "save": N_("Save the book"),
    "share": N_("Share"),
    "showBook": N_("Show the book, to copy"),
    "finish": N_("End the work"),
    "notes": N_("Setting up"),
    "personal": N_("Personal equation"),
    "exerciseTold": N_(
        "Touch the screen as the star crosses the wire, as you would at the telescope."
    ),
    "exerciseDone": N_("You touch {seconds} ± {sigma} s late. The book has it. Touch to go on."),
}
