"""The proper names that an observer can be expected to know, and their other spellings."""

# The 57 stars of the nautical almanacs, as the catalogue spells them.
_NAVIGATIONAL = (
    "Acamar, Achernar, Acrux, Adhara, Aldebaran, Alioth, Alkaid, Alnair, Alnilam, Alphard, "
    "Alphecca, Alpheratz, Altair, Ankaa, Antares, Arcturus, Atria, Avior, Bellatrix, Betelgeuse, "
    "Canopus, Capella, Deneb, Denebola, Diphda, Dubhe, Elnath, Eltanin, Enif, Fomalhaut, Gacrux, "
    "Gienah, Hadar, Hamal, Kaus Australis, Kochab, Markab, Menkar, Menkent, Miaplacidus, Mirfak, "
    "Nunki, Peacock, Pollux, Procyon, Rasalhague, Regulus, Rigel, Rigil Kentaurus, Sabik, Shedar, "
    "Shaula, Sirius, Spica, Suhail, Vega, Zubenelgenubi"
)

WIDELY_KNOWN = frozenset(
    [*_NAVIGATIONAL.split(", "), "Polaris", "Castor", "Mimosa", "Algol", "Mizar"]
)

OTHER_NAMES = {
    "Polaris": ("Estrella Polar", "la Polar", "Pole Star", "North Star"),
    "Canopus": ("Canopo",),
    "Spica": ("Espiga",),
    "Capella": ("Capela",),
    "Rigil Kentaurus": ("Rigil Kent",),
    "Shedar": ("Schedar",),
    "Mimosa": ("Becrux",),
    "Alnair": ("Al Na'ir",),
    "Diphda": ("Deneb Kaitos",),
    "Hadar": ("Agena",),
}
