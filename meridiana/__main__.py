from meridiana.cli.main import main

main()
