"""The marts as a page and a workbook. Nothing here works out a statistic."""
