"""Problems as JSON: this project's own layout, and ScheduleOpt's for job shops."""
