"""How much the reader accepts. Each limit is far above any real paper; docs/reading.md lists them."""

MEGABYTE = 2**20

FILE_BYTES = 8 * MEGABYTE
TOTAL_CHARACTERS = 16 * MEGABYTE
"""Of all files together, counting a file each time that it is read."""
INPUTS = 10_000
INPUT_DEPTH = 50
ARCHIVE_BYTES = 512 * MEGABYTE
"""Both as stored and, for a tar archive, which must be read from end to end, unpacked."""
ARCHIVE_TEXT_BYTES = 128 * MEGABYTE
MEMBERS = 20_000
"""Files in an archive, or in a folder that is searched for its main file."""
NESTING = 100
"""Of braces and environments in a formula, and of environments in the text."""
FORMULA_TOKENS = 50_000
CALL_TOKENS = 200_000
"""What one macro call in the source may expand to, through all its levels."""
CALL_COST = 10
"""A call counts as this many tokens more than it gives."""
EXPANDED_TOKENS = 3_000_000
SEARCHED_TOKENS = 5_000_000
"""Passed over in finding the ends of arguments."""
SMALL_CALL_TOKENS = 200
"""What a call may still take or give once the document has used up one of those two totals."""
EXPANSION_DEPTH = 30
r"""Of expansions that wait for another, as in ``\csname`` inside ``\csname``."""
