from gamelcp.cli.main import main

raise SystemExit(main())
