"""The functions behind `import meridiana`, which the commands call too."""
