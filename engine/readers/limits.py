"""Size limits on what is read. They sit well above real use and bound time and memory."""

MAX_UPLOAD_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_FILES = 2_000
# In one text file or one workbook. A cell costs about 100 bytes while it is read.
MAX_TABLE_CELLS = 2_000_000
MAX_SHEETS = 200
# In one R file. An FLStock has about 1,500, and each costs about 400 bytes.
MAX_R_OBJECTS = 500_000


def megabytes(size: int) -> str:
    return f"{size / 1e6:g} MB"
