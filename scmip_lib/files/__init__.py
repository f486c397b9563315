"""Files in and out: instances as JSON, and processor tables from spreadsheets."""
