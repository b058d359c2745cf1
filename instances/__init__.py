"""The data: problems, schedules and their checker, file formats, generators and compiled structures."""
