"""From readings and knowledge to status, health and action, and why."""
