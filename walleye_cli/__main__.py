from walleye_cli.cli.app import main

main()
