"""From what could be observed to what one observer should: the criterion, and its optimiser."""
