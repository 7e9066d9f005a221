"""What the text of a cell or a column means: amounts, dates and labels."""
