from creditmart._cli import main

main()
