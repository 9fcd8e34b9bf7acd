// The shapes of the data. Angles are degrees, and `ms` is as Date.now() gives it.

/**
 * Values at even steps from `start`, each kept as a whole number of `unit` beyond its `base`.
 * @typedef {{start: number, step: number, unit: number, base: number[], rows: number[][]}} Series
 */

/**
 * A star's `place` is a unit vector on the axes of J2000; a body's is in au, on those of the date.
 * @typedef {{name: string, title: string, magnitude: number, radiusAu?: number, double?: boolean, place: Series}} Target
 */

/**
 * @typedef {object} Almanac
 * @property {number} fromMs
 * @property {number} toMs
 * @property {Series} ut1 UT1−UTC in seconds, by UTC. The other series go by UT1.
 * @property {Series} earth Sidereal time less its even growth, and the pole's x and y.
 * @property {Series} frame The matrix from J2000 to the true equator and equinox, by rows.
 * @property {{start: number, step: number, byPressure: Series[]}} refraction A and B by temperature.
 * @property {Target[]} targets
 * @property {number[][]} field Right ascension, declination and magnitude of stars to draw.
 */

/** @typedef {{latitude: number, longitude: number, height: number}} Station */
/** @typedef {{pressure: number, temperature: number}} Air */
/** @typedef {"L" | "R"} Face */

/**
 * A line of the program. `limb` has its signs to the right and downward, as on the sky.
 * @typedef {object} Item
 * @property {number} ms
 * @property {number} night
 * @property {string} target A target's name, or "mark".
 * @property {Face} face
 * @property {number[]} limb
 * @property {string} set
 * @property {string} method
 * @property {string} side
 * @property {boolean} timed It is an event, which will not wait.
 * @property {boolean} spare
 */

/**
 * @typedef {object} Program
 * @property {Item[]} items
 * @property {number[]} nights The middle of each, as `ms`.
 * @property {number} zero The azimuth at which the circle is meant to read 0.
 * @property {number | null} markAzimuth
 * @property {string[]} goals
 * @property {Record<string, {needs: string[][], fewest: number}>} methods
 */

/**
 * The station and the instrument, as they stand in the form.
 * @typedef {object} Settings
 * @property {string} station
 * @property {string} observer
 * @property {string} latitude
 * @property {string} longitude
 * @property {string} height In the unit of `units`.
 * @property {string} angles
 * @property {string} vertical
 * @property {string} image
 * @property {string} accuracy Of one pointing, in arcseconds.
 * @property {string} wanted The azimuth's standard error, in arcseconds.
 * @property {number | null} offsetMs Of the book's zone.
 * @property {number} [gnssMetres] The accuracy of a position from GNSS or a control point.
 * @property {string} [units] "metric" or "us". A job of an earlier release lacks this and the rest.
 * @property {string[]} [marks] Their names. The first may have none.
 * @property {string} [grid] "UTM", or the code of the page's own.
 * @property {string} [licence]
 * @property {string} [job]
 * @property {string} [instrument]
 * @property {string} [compensator]
 * @property {string} [levelled] The levelling's accuracy, in arcseconds.
 * @property {string} [clockSource]
 * @property {string} [body] What the unnamed pointings of the first release were at, if one body.
 */

/**
 * Standard errors in arcseconds; those of time in seconds, and of refraction in per cent.
 * @typedef {object} Priors
 * @property {number | null} stated Of the position, if the station file has one.
 * @property {number} position
 * @property {number} roughPosition
 * @property {number | null} clock
 * @property {number} checkedClock
 * @property {number} uncheckedClock
 * @property {number} timing
 * @property {number | null} level
 * @property {number} compensated What a compensator leaves of the lean.
 * @property {number} coarse The angle accuracy past which the instrument's errors grow.
 * @property {number} drift Of the tripod, in an hour.
 * @property {number} visit
 * @property {number} refraction
 * @property {number} guessedRefraction
 * @property {{index: number, collimation: number, trunnion: number}} instrument
 * @property {number[]} personal The personal equation and its standard error.
 */

/**
 * The constants of the tests and the weights, by their names in Python.
 * @typedef {Record<"alpha" | "critical" | "known" | "fewPlaces" | "steadying" | "statedFreedom" | "testable" | "separable" | "starts" | "concentrations" | "worthIt" | "wideningRisk", number>} Limits
 */

/**
 * At nodes over an area (south, west, height, width): the east and north on the grid of a step to
 * the north, and of one to the east. `shifted` is for a position on WGS 84, if that differs.
 * @typedef {{code: string, title: string, area: number[], own: number[][][], shifted: number[][][] | null}} GridTable
 */

/**
 * @typedef {object} Page
 * @property {Limits} limits
 * @property {GridTable | null} grid
 * @property {string} id
 * @property {Record<string, string>} texts
 * @property {Almanac} almanac
 * @property {Program | null} program
 * @property {Settings} settings
 * @property {Priors} priors
 * @property {Air | null} air
 * @property {string[][]} keys Lines of the book that the page only passes on.
 * @property {Record<string, Record<string, string>>} spellings Of a book's words in this language.
 * @property {string[]} notes
 */

/**
 * Everything that is stored is an entry. None is ever deleted: it is struck out.
 * @typedef {object} Entry
 * @property {string} id
 * @property {string} page The id of the page whose job it is.
 * @property {string} job
 * @property {number} order
 * @property {number} revision
 * @property {"job" | "reading" | "clock" | "weather" | "personal" | "choice" | "skip" | "filter" | "setup" | "finish"} kind
 * @property {number} ms
 * @property {boolean} [struck]
 * @property {string[]} [typed] What is in the pad's fields.
 * @property {(number | null)[]} [values] Absent while it is half typed.
 * @property {string[]} [steps] The keys of the steps that it settles.
 * @property {number} [item]
 * @property {string} [target]
 * @property {number} [mark] Its place among the marks, if it is not the first.
 * @property {Face} [face]
 * @property {number[]} [limb]
 * @property {string} [set]
 * @property {string} [units] Those that the weather was typed in.
 * @property {boolean} [onTime]
 * @property {boolean} [moved] The circle was moved just before it.
 * @property {Settings} [settings]
 * @property {Pick<Page, "program" | "keys" | "air" | "priors">} [context]
 * @property {boolean} [unconfirmed] Its settings are this page's, since its own were never stored.
 */

/** @typedef {{page: Page, settings: Settings, station: Station, entries: Entry[]}} Job */

/**
 * A reading with its time put right and its circles brought to face left.
 * @typedef {object} Pointing
 * @property {Entry} entry
 * @property {number} number
 * @property {number} setup
 * @property {number} sign +1 in face left, −1 in face right.
 * @property {number | null} direction
 * @property {number | null} zenith
 * @property {Aim | null} aim Null for a mark.
 * @property {number | null} mark Its place among the marks; null for the sky.
 */

/**
 * Where the wires must be: `zenith` is through the air, which has lifted it by `refraction`.
 * @typedef {{azimuth: number, zenith: number, refraction: number, hourAngle: number}} Aim
 */

/**
 * What the observer is asked for next.
 * @typedef {object} Step
 * @property {"reading" | "clock" | "weather" | "filter" | "choose" | "done"} kind
 * @property {string[]} keys
 * @property {string[]} [skips] What Skip passes over, if more than this step.
 * @property {number} [item]
 * @property {string} [target]
 * @property {number} [mark]
 * @property {Face} [face]
 * @property {number[]} [limb]
 * @property {string} [set]
 * @property {string} [progress]
 */

export const DAY_MS = 86400000;
