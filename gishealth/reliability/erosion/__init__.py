"""How many more faults a breaker's arcing contacts can clear (Ghanizadeh and Azadrou 2022)."""

from gishealth.reliability.erosion.folder import ErosionCase, read_erosion_study
from gishealth.reliability.erosion.life import ContactLife, contact_life

__all__ = ["ContactLife", "ErosionCase", "contact_life", "read_erosion_study"]
