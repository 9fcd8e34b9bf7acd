"""Every projected EPSG system, at the middle of its area: python -m benchmarks.every_grid

Each grid azimuth is compared with that of the two ends of a 150 m geodesic, projected by PROJ.
"""

import re
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from meridiana.messages import InputError
from tests.grids import disagreement_arcsec, projected_systems

LIMIT_ARCSEC = 0.05


def tried(code):
    try:
        return disagreement_arcsec(code)
    except InputError as refusal:
        return str(refusal)


def main():
    codes = projected_systems()
    with ProcessPoolExecutor() as pool:
        found = dict(zip(codes, pool.map(tried, codes, chunksize=50), strict=True))
    agreed = {code: outcome for code, outcome in found.items() if not isinstance(outcome, str)}
    refused = Counter(
        re.sub(r".*, whose", "whose", found[code]) for code in codes if code not in agreed
    )
    print(f"{len(codes)} systems; {len(agreed)} computed, of which", end=" ")
    print(f"{sum(shifted for _worst, shifted in agreed.values())} also from WGS 84")
    print(f"worst disagreement: {max(worst for worst, _shifted in agreed.values()):.4f}″")
    for reason, count in refused.most_common():
        print(f"refused, {count}: {reason}")
    beyond = {
        code: round(worst, 3) for code, (worst, _shifted) in agreed.items() if worst > LIMIT_ARCSEC
    }
    print(f"all within {LIMIT_ARCSEC}″:", f"NOT MET {beyond}" if beyond else "met")


if __name__ == "__main__":
    main()
