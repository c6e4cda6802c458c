"""A register from the Substation section of an IEC 61850 SCL file.

`section` reads what the file says, and `register` turns that into rows.
"""

from gishealth.records.scl.register import SclImport, import_scl

__all__ = ["SclImport", "import_scl"]
