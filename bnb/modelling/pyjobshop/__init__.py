"""PyJobShop's models as problems with the same schedules and values. It is imported only by a call."""
