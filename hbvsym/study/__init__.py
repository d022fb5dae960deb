"""The paper, recomputed: its data with their sources, an audit of its claims, and its figures."""

from hbvsym.study._evidence import ASSUMED_RISK, NEEDLE_STICK_RISKS, TESTIMONY, NeedleStickRisk, Testimony

__all__ = ["ASSUMED_RISK", "NEEDLE_STICK_RISKS", "TESTIMONY", "NeedleStickRisk", "Testimony"]
