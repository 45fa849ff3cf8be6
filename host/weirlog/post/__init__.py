"""From a camp to the office: a day as a text message, or the records as a file."""
