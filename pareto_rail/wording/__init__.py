"""Everything said to a decision maker, in English or Simplified Chinese."""
