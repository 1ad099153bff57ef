"""Which types of train carry no passengers, by the names that timetables give them."""

import re

_WORDS = re.compile(
    r"freight|goods|cargo|intermodal|g(ü|ue)ter|\bfret\b|\bmerci\b|mercanc|towarow|груз|[货貨]|非客|班列|摘挂|小运转|行包"
)
_QETRC_TYPES = {"直达": True, "区段": True, "单机": True, "补机": True, "试运转": True, "特快行包": False}
"""The standard types of qETRC that their words would misjudge. 直达特快 is a passenger train, for one."""


def is_freight(train_type: str) -> bool:
    return _QETRC_TYPES.get(train_type, bool(_WORDS.search(train_type.casefold())))
