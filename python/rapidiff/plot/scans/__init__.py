"""The figures and the page of whole scans."""
