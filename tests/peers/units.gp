\\ Checks our units and ideals of one field in PARI's own field.
\\ A product is a matrix of numbers and exponents, and an ideal a list of triples [a, b, e] for the (a, b)^e.

insist(holds, what) = if(!holds, error(what));

\\ Whether a product generates an ideal, by the valuations at every prime that could occur.
generates(K, product, ideal) =
{
    my(numbers = product[, 1], all = [idealnorm(K, ideal)], primes);
    foreach(numbers, t, all = concat(all, [numerator(nfeltnorm(K, t)), denominator(content(nfalgtobasis(K, t)))]));
    primes = Set(concat([factor(abs(n))[, 1]~ | n <- all]));
    foreach(primes, p, foreach(idealprimedec(K, p), P,
        if(sum(i = 1, #numbers, product[i, 2] * nfeltval(K, numbers[i], P)) != idealval(K, ideal, P), return(0))));
    1;
}

class(K, ideal) = bnfisprincipal(K, ideal, 0);

\\ The class of the image of an ideal under an automorphism.
image(K, ideal, automorphism) =
{
    vecsum([t[3] * class(K, nfgaloisapply(K, automorphism, idealhnf(K, t[1], t[2]))) | t <- ideal]);
}

is_zero(K, v) = for(i = 1, #v, if(v[i] % K.cyc[i], return(0))); 1;

\\ The automorphism that raises the roots of unity to the power a is the Frobenius of a prime congruent to a.
frobenius(K, conductor, a) =
{
    my(p = a, group);
    if(poldegree(K.pol) == 2, return(if(kronecker(K.disc, a) < 0, -x - polcoef(K.pol, 1), x)));
    group = galoisinit(K);
    while(!ispseudoprime(p) || K.index % p == 0, p += conductor);
    galoispermtopol(group, idealfrobenius(K, group, idealprimedec(K, p)[1]));
}

check_units(K, regulator, roots, signature_rank, narrow, units) =
{
    my(rank = K.r1 + K.r2 - 1);
    insist(abs(K.reg / regulator - 1) < 1e-19, "the regulator");
    insist(K.tu[1] == roots, "the roots of unity");
    insist(bnfnarrow(K)[2] == narrow, "the narrow group");
    insist(signature_rank == if(K.r1, K.r1 - logint(vecprod(narrow) / K.no, 2)), "the signature rank");
    insist(#units == rank && vecprod([generates(K, unit, 1) | unit <- units]), "a unit");
    insist(rank == 0 || abs(matdet(Mat([bnfisunit(K, unit)[1..rank] | unit <- units]))) == 1, "the basis of the units");
}

\\ A generator is [order, ideal, images]. It returns the matrix of their classes.
check_generators(K, conductor, automorphisms, generators) =
{
    my(classes = Mat([image(K, g[2], x) | g <- generators]));
    insist([g[1] | g <- generators] == K.cyc, "the orders of the generators");
    if(K.no == 1, return(classes));
    insist(matdet(mathnf(matconcat([classes, matdiagonal(K.cyc)]))) == 1, "the generators");
    for(i = 1, #generators, insist(is_zero(K, generators[i][1] * classes[, i]), "the order of a generator"));
    for(j = 1, #automorphisms,
        my(automorphism = frobenius(K, conductor, automorphisms[j]));
        foreach(generators, g, insist(is_zero(K, image(K, g[2], automorphism) - classes * g[3][j]~), "an image")));
    classes;
}

\\ A prime is [p, number, order, exponents, generator or 0].
check_prime(K, classes, prime) =
{
    my([p, number, order, exponents, generator] = prime, ideal = idealhnf(K, p, number), found = class(K, ideal));
    insist(idealismaximal(K, ideal), "a prime");
    insist(order == lcm([K.cyc[i] / gcd(K.cyc[i], found[i]) | i <- [1..#found]]), "the order of a prime");
    insist(K.no == 1 || is_zero(K, found - classes * exponents~), "the class of a prime");
    insist(if(order == 1, generates(K, generator, ideal), generator == 0), "the generator of a prime");
}

\\ The index of Sinnott's circular units, from their definition. The field must be real, and its conductor small.
circular_index(K, f) =
{
    my(n = poldegree(K.pol), logs = List(), basis, lattice, kernel);
    my(element = vector(f, a, if(gcd(a, f) == 1, frobenius(K, f, a))));
    my(all = Set([element[a] | a <- [1..f], gcd(a, f) == 1]));
    my(residues = [select(t -> t === s, element, 1)[1] | s <- all]);
    kernel = select(t -> t === x, element, 1);
    fordiv(f, m, if(m > 2,
        my(fixing = Set([a % m | a <- Vec(kernel)]));
        my(size = (a -> vecsum([log(abs(2 * sin(Pi * a * h / m))) | h <- fixing])));
        foreach(residues, b,
            listput(logs, [size(a * b) - if(isprimepower(m), size(a)) | a <- residues[2..n]]~))));
    \\ In a basis among them the logarithms are rational, which gives the volume of their lattice.
    logs = Mat(Vec(logs));
    basis = [;];
    foreach(logs, v, my(more = if(#basis, matconcat([basis, v]), Mat(v))); if(#basis < n - 1 && matdet(more~ * more) > 1e-12, basis = more));
    lattice = bestappr(basis^-1 * logs, 10^8);
    round(abs(matdet(basis)) * matdet(mathnf(lattice * denominator(lattice))) / denominator(lattice)^(n - 1) / K.reg);
}

check(polynomial, conductor, units, automorphisms, generators, primes, index) =
{
    my(K = bnfinit(polynomial, 1), classes);
    call(check_units, concat([K], units));
    classes = check_generators(K, conductor, automorphisms, generators);
    foreach(primes, prime, check_prime(K, classes, prime));
    insist(index == 0 || index == circular_index(K, conductor), "the index of the circular units");
}
