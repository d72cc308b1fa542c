"""Tables of samples: CSV, TSV, text, gzip and xlsx.

`text` and `workbook` give blocks of lines. `layout`, `header` and `columns` study the first block,
`timeline` the whole time column, and `samples` turns each block into a chunk. `reader` joins them.
"""
