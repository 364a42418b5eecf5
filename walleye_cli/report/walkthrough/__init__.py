"""One lake-year from its source rows to its verdict, in steps that a calculator can check."""
