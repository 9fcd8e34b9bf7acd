"""The observer's phone: one HTML file, or the same as an app to install.

`scripts/` holds ES modules that are typed by JSDoc and need no build. `page` joins them into one
script, so no two may share a top-level name. `types.js` describes the data that Python hands them.

- `angles`, `almanac`, `sky`, `grid`, `values` and `units` are pure: interpolation in the tables of
  `catalogs.tables`, the triangle, refraction and text.
- `job`, `guide`, `equations`, `screening`, `effects`, `shots`, `answer` and `book` are pure too:
  from the entries to the next step, the azimuth and the field book.
- `store`, `released` and `state` keep the entries, those of other pages, and the open job.
- The rest are the screens.
"""
