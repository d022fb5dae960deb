"""``python -m hbvsym.codegen``: renew the generated kernels."""

from hbvsym._files import write
from hbvsym.codegen.modules import sources

if __name__ == "__main__":
    for path, text in sources().items():
        write(path, text)
        print(f"wrote {path}")
