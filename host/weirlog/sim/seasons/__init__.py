"""Published seasons as a crew's key presses. Whatever the reports do not print is synthetic, and said to be."""
