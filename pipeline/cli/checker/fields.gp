\\ Abelian fields. One is named by the list of all its characters, each a primitive [G, chi].

characters_of_labels(text) =
{
  my(labels = [apply(integer, strsplit(word, ".")) | word <- strsplit(text, " ")]);
  my(modulus = lcm([label[1] | label <- labels]));
  my(G = znstar(modulus, 1));
  my(group = [znconreylog(G, 1)]);
  foreach(labels, label,
    require(#label == 2, "a Conrey label has two numbers");
    my([H, chi] = znchar(Mod(label[2], label[1])));
    my(induced = zncharinduce(H, chi, G));
    my(powers = [charpow(G, induced, k) | k <- [0..charorder(G, induced) - 1]]);
    group = Set([charmul(G, psi, power) | psi <- group; power <- powers]));
  [znchartoprimitive(G, chi) | chi <- group];
}

characters_of_discriminant(d) =
{
  require(d != 1 && isfundamental(d), "the discriminant is not fundamental");
  [znchar(1), znchar(d)];
}

conductor_of(character) = character[1].mod;

\\ The product of the L-functions of the characters but the trivial one.
l_product(characters, s) =
  real(vecprod([lfun(character, s) | character <- characters, conductor_of(character) > 1]));

\\ Shows that nf is the field of the characters. It is abelian, and its conductor divides the modulus below.
\\ If some primes that generate the kernel of the characters split in it, it is a subfield of theirs.
check_same_field(nf, characters) =
{
  my(n = #characters);
  require(poldegree(nf.pol) == n, "the field has another degree");
  my(galois = galoisinit(nf));
  require(galois != 0 && galoisisabelian(galois, 1), "the field is not abelian");
  my(ramified = factor(lcm(apply(conductor_of, characters)))[, 1]);
  my(modulus = vecprod([p^(1 + valuation(2 * n, p)) | p <- ramified]));
  my(G = znstar(modulus, 1));
  my(values = matrix(n, #G.gen, i, j, n * chareval(characters[i][1], characters[i][2], lift(G.gen[j]))));
  my(kernel = mathnfmodid(matkermod(values, n), n));
  for(j = 1, #kernel,
    my(q = lift(factorback(Mod(lift(G.gen), modulus), kernel[, j])));
    while(!isprime(q), q += modulus);
    require(#idealprimedec(nf, q) == n, "the table belongs to another field"));
}

\\ The polynomial of a generator of the algebra that a table defines, and the basis in terms of it.
generator_of(table) =
{
  my(n = #table);
  my(product(i, j) = Col(apply(integer, table[max(i, j)][min(i, j)])));
  for(trial = 1, 100,
    my(generator = vectorv(n, i, random([-trial, trial])));
    my(times = matconcat(vector(n, j, sum(i = 1, n, generator[i] * product(i, j)))));
    my(polynomial = charpoly(times, 'x));
    if(!polisirreducible(polynomial), next);
    my(powers = matconcat(vector(n, k, times^(k - 1) * generator)));
    my(basis = lift(vector(n, k, Mod('x, polynomial)^k) / powers));
    for(i = 1, n, for(j = 1, i,
      require((basis[i] * basis[j] - basis * product(i, j)) % polynomial == 0, "the table is no ring")));
    return([polynomial, basis]));
  error("the table is no field");
}

\\ The field of the characters, with the basis of the table. That spans a ring, and so has only integers.
\\ They are all the integers if it has the discriminant of the characters, and the field is theirs.
field_of(table, characters) =
{
  require(#table == #characters, "the field has another degree");
  my([polynomial, basis] = generator_of(table));
  my(n = #basis);
  my(form = matrix(n, n, i, j, trace(Mod(basis[i] * basis[j], polynomial))));
  my(discriminant = vecprod(apply(conductor_of, characters)));
  require(abs(matdet(form)) == discriminant, "the table has another discriminant");
  my(coordinates = matconcat([Colrev(b, n) | b <- basis]));
  my(scale = denominator(coordinates));
  my(triangular = mathnf(coordinates * scale) / scale);
  require(triangular[1, 1] == 1, "the ring of the table has no 1");
  my(ramified = Vec(factor(lcm(apply(conductor_of, characters)))[, 1]));
  foreach(ramified, p,
    require(valuation(nfdisc([polynomial, [p]]), p) == valuation(discriminant, p), "the ring is not maximal"));
  my(nf = nfinit([polynomial, vector(n, j, Polrev(triangular[, j], 'x))]));
  check_same_field(nf, characters);
  [nf, basis];
}
