"""Estimators: functions from arrays to small frozen results, with no I/O."""
