# The performance gate of docs/testing.md, with no compiler left running beside it.
source "$(dirname "$0")/common.sh"

dotnet build -c Release bench/OnlineSdp.Bench --verbosity quiet
dotnet build-server shutdown >/dev/null
dotnet run --no-build -c Release --project bench/OnlineSdp.Bench -- gate
