"""Truth tables with a header of names, as spreadsheets, Logisim, Logisim-evolution and Digital save them."""
