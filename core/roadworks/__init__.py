"""Schedule city road works so that they delay traffic least."""
