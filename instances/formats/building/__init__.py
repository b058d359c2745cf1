"""From columns of the user's values to a problem. Every reader and every Python builder ends here."""
