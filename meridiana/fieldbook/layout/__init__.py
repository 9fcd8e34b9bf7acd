"""From a table as the surveyor laid it out to one plain row for each pointing."""
