"""Values to start an adjustment from, found without one."""
