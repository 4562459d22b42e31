"""Any instrument that sends its values as a line of text, when asked or by itself."""
