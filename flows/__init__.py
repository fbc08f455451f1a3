"""The pipeline and all I/O."""
