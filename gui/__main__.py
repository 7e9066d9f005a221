import sys

from core.base.requirements import refuse_unfit_computer


def main() -> int:
    refuse_unfit_computer(in_dialog=True)
    from gui import app

    return app.main()


if __name__ == "__main__":
    sys.exit(main())
