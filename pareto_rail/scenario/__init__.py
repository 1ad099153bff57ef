"""The scenario format: schemas, tolerant readers and located error messages."""
