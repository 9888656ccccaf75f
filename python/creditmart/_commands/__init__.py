"""What each command does. Commands only wire the other packages together."""
