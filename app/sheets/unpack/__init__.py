"""The program that `workbook.py` runs. It imports little else of ours, so that it starts quickly.

calamine gives a workbook's values. A module for each format finds what calamine leaves out.
"""

# The line after the last visible worksheet.
VISIBLE_DONE = "-"
