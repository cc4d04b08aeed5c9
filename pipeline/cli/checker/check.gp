\\ The checker itself.

\\ The theorem that one line of a file proves. It is an error if the line proves none that is checked here.
theorem_of(line) =
{
  my(saved = read_json(line));
  my(field = entry(saved, "field"));
  require(#field == 1, "the field has no single name");
  my([kind, name] = Mat(field)[1, ]);
  my(is_quadratic = kind == "discriminant" || kind == "quadratic");
  require(is_quadratic || kind == "generators", "this script does not read such a name of a field");
  my(factors);
  if(has_entry(saved, "sieve") && is_quadratic,
    factors = check_quadratic(integer(name), entry(saved, "sieve"))
  ,
    require(has_entry(saved, "certificate"), "this script checks only the kinds `certificate` and `sieve`");
    my(characters = if(is_quadratic, characters_of_discriminant(integer(name)), characters_of_labels(name)));
    factors = check_relations(characters, entry(saved, "certificate"))[1]);
  my(of_field = if(is_quadratic, "the quadratic field of discriminant ", "the field of the characters "));
  my(rest = if(#saved > 2, " The line's further claims are not checked.", ""));
  Str("the class group of ", of_field, name, " has the invariant factors ", factors, ".", rest);
}

\\ Checks each line of a file, and returns how many are not proved.
check(file) =
{
  my(lines = readstr(file));
  require(#lines > 0, "the file is empty");
  my(failures = 0);
  for(i = 1, #lines,
    setrand(1);
    iferr(print("Line ", i, ", proved: ", theorem_of(lines[i])), fault,
      failures++;
      my(cause = if(errname(fault) == "e_USER", component(fault, 1)[1], fault));
      print("Line ", i, ", NOT proved: ", cause)));
  print("No hypothesis is used. Taken on trust: PARI/GP; the theorems that the manual cites; and floating point,");
  print("which is not interval arithmetic here. It has at least 128 bits, and each inequality has a margin of 10^-6.");
  failures;
}
