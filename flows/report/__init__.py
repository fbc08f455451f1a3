"""Result tables to the PDF."""
