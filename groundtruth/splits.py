"""Which records anything may be fitted on. All others show whether a gain carries over."""

FITTED = {
    "mitdb": (
        "101 102 104 106 108 109 112 114 115 116 118 119 122 124 "
        "201 203 205 207 208 209 215 220 223 230"
    ),
    # Not the patients of the set `motion`, in either database.
    "qtdb": (
        "sel14046 sel15814 sel16272 sel16483 sel16539 sel16786 sel17453 sel307 sel310 sel840 "
        "sel871 sel883 sele0106 sele0116 sele0121 sele0133 sele0170 sele0303 sele0406 sele0606 "
        "sele0612"
    ),
    "svdb": (
        "801 804 805 810 822 824 828 840 841 845 848 849 854 856 858 860 862 865 867 869 871 "
        "874 878 880 883 885 887 892 894"
    ),
    "ludb": " ".join(map(str, range(1, 41, 2))),
    "cudb-beats": "cu01 cu03 cu05 cu09 cu11 cu12 cu13 cu17 cu19 cu21 cu25 cu27 cu29 cu33 cu34",
    "vfdb": "418 420 422 425 430 609 611 614",
}


def fitted_records(folder: str) -> list[str]:
    """The names of those in one folder."""
    return FITTED.get(folder, "").split()
