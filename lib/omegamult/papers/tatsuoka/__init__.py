"""Tatsuoka (1973): its tables, its fitted corrections and its appendices."""
