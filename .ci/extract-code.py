"""extract-code.py PAGE: joins the page's C# blocks in order, as a reader would paste them."""
import re
import sys
from pathlib import Path

blocks = re.findall(r"^```csharp\n(.*?)^```", Path(sys.argv[1]).read_text(encoding="utf-8"), re.M | re.S)
if not blocks:
    sys.exit(f"{sys.argv[1]} has no C# block.")
sys.stdout.buffer.write("".join(blocks).encode())
