# The packages as a user meets them: packed from the checkout and from a clone of it, and installed into an empty folder elsewhere.
source "$(dirname "$0")/common.sh"

libraries=(OnlineSdp OnlineSdp.Formats OnlineSdp.MathNet)
version=$(dotnet msbuild src/OnlineSdp -getProperty:Version)
sample=$root/$(readme_command 'dotnet run' | grep -oP 'samples/\S+')
feed=checkout/artifacts/packages
machine_cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')

# pack SOURCE FOLDER: makes FOLDER a user's empty folder, whose OnlineSdp packages come only from packing SOURCE.
# It has a package cache of its own, so no older copy can stand in. Other packages come from the machine's cache, which the build has filled.
pack() {
  (cd "$1" && dotnet pack --verbosity quiet -warnaserror --output "$2/$feed")
  cat >"$2/nuget.config" <<XML
<configuration>
  <config><add key="globalPackagesFolder" value="cache" /></config>
  <fallbackPackageFolders><clear /></fallbackPackageFolders>
  <packageSources><clear /><add key="onlinesdp" value="$feed" /><add key="machine" value="$machine_cache" /></packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="onlinesdp"><package pattern="OnlineSdp*" /></packageSource>
    <packageSource key="machine"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
XML
}

check_contents() {
  for name in "${libraries[@]}" OnlineSdp.Cli; do
    files=$(unzip -Z1 "$feed/$name.$version.nupkg" && unzip -Z1 "$feed/$name.$version.snupkg")
    for file in README.md LICENSE "$name".{dll,xml,pdb}; do
      grep -qE "(^|/)$file$" <<<"$files" || fail "The package $name lacks $file."
    done
  done
}

run_tool() {
  dotnet tool install OnlineSdp.Cli --version "$version" --tool-path tool --configfile nuget.config >/dev/null
  tool/onlinesdp solve "$sample" --json >result.json
  tool/onlinesdp verify "$sample" --solution result.json
}

# Makes and enters a console project by the manual's own commands, which must add the packages' folder as a source themselves.
enter_project() {
  sed -i 's|<add key="onlinesdp" [^>]*>||' nuget.config
  cat >Directory.Build.props <<XML
<Project>
  <PropertyGroup>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <InvariantGlobalization>true</InvariantGlobalization>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>
    $(printf '<TrimmerRootAssembly Include="%s" />' "${libraries[@]}")
  </ItemGroup>
</Project>
XML
  commands=$(awk -v RS='```' '/^sh\n/ && /dotnet new console/ { print substr($0, 4) }' "$root/docs/embedding.md")
  [ -n "$commands" ] || fail "docs/embedding.md has no block that makes a console project."
  cd checkout
  eval "$commands"
}

# The README's program must print exactly the README's text block.
run_readme() {
  "$python" "$root/.ci/extract-code.py" "$root/README.md" >Program.cs
  dotnet run | tee printed
  sed -n '/^```text$/,/^```$/ { /^```/!p }' "$root/README.md" | diff - printed || fail "The README's program does not print what the README says."
}

# The manual's program uses all three libraries. Compiled ahead of time with all their code kept, it must give no trim or AOT warning.
run_manual() {
  "$python" "$root/.ci/extract-code.py" "$root/docs/embedding.md" >Program.cs
  dotnet run
  dotnet publish --verbosity quiet --use-current-runtime -p:PublishAot=true --output manual
  "manual/$(basename "$PWD")"
}

echo "-- from the checkout"
pack "$root" "$scratch/user"
# Brings the AOT compiler into the machine's cache.
dotnet restore native/OnlineSdp.Native --verbosity quiet --use-current-runtime --artifacts-path "$scratch/restore" -p:PublishAot=true
(cd "$scratch/user"; unset NUGET_PACKAGES; check_contents; run_tool; enter_project; run_readme; run_manual)

echo "-- from a clone"
git clone --quiet "file://$root" "$scratch/clone"
pack "$scratch/clone" "$scratch/cloner"
(cd "$scratch/cloner"; unset NUGET_PACKAGES; run_tool; enter_project; run_readme)
