"""What `fmea rank FILE --method grey --format csv` is measured against: the same job, for one tidy sheet."""

import sys

import pandas as pd

rows = pd.read_excel(sys.argv[1], engine="calamine")
distances = rows[["S", "O", "D"]] - 1
least, most = distances.min().min(), distances.max().max()
rows["position"] = rows.index + 1
rows["rpn"] = rows["S"] * rows["O"] * rows["D"]
rows["score"] = ((least + most / 2) / (distances + most / 2)).mean(axis=1)
rows["rank"] = rows["score"].round(12).rank(method="min").astype(int)
rows.sort_values(["rank", "S", "O"], ascending=[True, False, False]).to_csv(sys.stdout, index=False)
