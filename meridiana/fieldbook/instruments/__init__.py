"""The files of total stations, turned into field books.

A format is a module with `recognises` and `read`, a line in `formats`, and a writer in
tests/fieldbook/test_formats.py.

These follow descriptions of their formats, and were never seen in a real file:

- GSI: words 17, 18 and 560 to 562; a station as code block 2 or 20, or as words 11 and 88 alone.
- IDEX and M5: units other than DMS. M5: a time in the label; V2, V3.
- JobXML: any pointing. Only a file's head and zone were to be had.
- RW5: TR, RB, RF; the fields AL, AZ and VA; gon.
- Nikon: F2, CP, SO; face right with `Zero VA: Compass`.
- SDR: SDR20; 09F2, 09MC; gon, mil; a vertical zero at the horizon.
- GTS-7: HD, FS.
"""
