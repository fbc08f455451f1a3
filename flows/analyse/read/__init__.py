"""The staged history, the settings and the registers, as the records that the analytics take."""
