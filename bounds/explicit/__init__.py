"""The schedules behind the bounds, written out exactly: to be studied and drawn, not for the searches."""
