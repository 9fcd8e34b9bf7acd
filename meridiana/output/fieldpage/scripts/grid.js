// From a geodetic azimuth to a grid azimuth at the station: UTM by its series, and another grid from
// the table that reduction/survey/grid_table.py works out.

import { cubic } from "./almanac.js";
import { atan2, cos, RADIAN, sin, tan, wrap180, wrap360 } from "./angles.js";

/** @import {GridTable, Job, Station} from "./types.js" */

/** @typedef {{code: string, title: string, azimuthOf: (geodetic: number) => number}} Grid */

export const UTM = "UTM";

const SECOND_ECCENTRICITY_SQUARED = 6.739496742e-3;

/**
 * The grid that the job has chosen; null if there is none, or the station is outside it.
 * @type {(job: Job) => Grid | null}
 */
export function gridOf(job) {
  const { settings, station, page } = job;
  if (settings.grid === UTM) return utmAt(station);
  const isGeodetic =
    Boolean(settings.gnssMetres) || page.keys.some(([, value]) => value === "geodetic");
  return page.grid && page.grid.code === settings.grid
    ? fromTable(page.grid, station, isGeodetic)
    : null;
}

/** @type {(station: Station) => Grid | null} */
function utmAt({ latitude, longitude }) {
  if (latitude < -80 || latitude > 84) return null;
  const zone = Math.floor(wrap360(longitude + 180) / 6) + 1;
  const east = wrap180(longitude - (6 * zone - 183));
  const [along, eta] = [
    ((east / RADIAN) * cos(latitude)) ** 2,
    SECOND_ECCENTRICITY_SQUARED * cos(latitude) ** 2,
  ];
  const series =
    1 + (along * (1 + 3 * eta + 2 * eta ** 2)) / 3 + (along ** 2 * (2 - tan(latitude) ** 2)) / 15;
  return {
    code: `EPSG:${(latitude < 0 ? 32700 : 32600) + zone}`,
    title: `WGS 84 / UTM ${zone}${latitude < 0 ? "S" : "N"}`,
    azimuthOf: (geodetic) => wrap360(geodetic - east * sin(latitude) * series),
  };
}

/** @type {(table: GridTable, station: Station, isGeodetic: boolean) => Grid | null} */
function fromTable({ code, title, area, own, shifted }, { latitude, longitude }, isGeodetic) {
  const [south, west, height, width] = area;
  const nodes = (isGeodetic && shifted) || own;
  const [up, across] = [(latitude - south) / height, wrap360(longitude - west) / width];
  if (!(up >= 0 && up <= 1 && across <= 1)) return null;
  const count = nodes.length;
  const [eastOfNorth, northOfNorth, eastOfEast, northOfEast] = cubic(
    up * (count - 1),
    count,
    (row) => cubic(across * (count - 1), count, (column) => nodes[row][column]),
  );
  /** @type {Grid["azimuthOf"]} */
  const azimuthOf = (geodetic) => {
    const [north, east] = [cos(geodetic), sin(geodetic)];
    return wrap360(
      atan2(north * eastOfNorth + east * eastOfEast, north * northOfNorth + east * northOfEast),
    );
  };
  return { code, title, azimuthOf };
}
