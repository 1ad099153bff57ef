from pareto_rail.cli import main

main()
