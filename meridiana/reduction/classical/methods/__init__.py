"""The classical methods: a module each, behind the protocol `Method`."""
