\\ Seeded families of abelian fields, with the class group that PARI finds under GRH.
\\ draw(seed, count, digits) prints, for `count` fields of each family with conductors below 10^digits:
\\ the family; a polynomial; the invariant factors; the milliseconds of bnfinit.

\\ An integer from low to high whose logarithm is uniform.
spread(low, high) = floor(low * (max(high, low) / low)^random(1.));

\\ The same, as a prime that is 1 modulo n.
prime_for(n, high) = my(p = spread(2, high / n) * n + 1); while(!isprime(p), p += n); p;

any(list) = list[1 + random(#list)];

join(a, b) = my(all = polcompositum(a, b)); polredbest(all[#all]);

\\ The largest prime conductor for a cyclic field of degree n within the limits.
most(n, end) = min(end, 10^(36 / (n - 1)));

of_conductor(p, n) = if(n <= 6, polsubcyclofast(p, n)[1], polsubcyclo(p, n));

cyclic(n, end) = of_conductor(prime_for(n, most(n, end)), n);

quadratic(end) =
{
    my(d = 1);
    while(d == 1 || !isfundamental(d), d = any([-1, 1]) * spread(3, end));
    quadpoly(d);
}

\\ A product of so many small primes, which may repeat.
smooth(count) = prod(i = 1, count, prime(1 + random(3 * count + 3)));

\\ A field of degree n in Q(zeta_f), or 0.
subfield(f, n) =
{
    my(group = znstar(f, 1), subgroups);
    if(group.no % n, return(0));
    subgroups = subgrouplist(group.cyc, [n]);
    polredbest(galoissubcyclo(group, any(subgroups)));
}

multiquadratic(rank, radicand) =
{
    my(field = x);
    for(i = 1, rank, my(m = core(radicand())); if(m != 1, field = join(field, x^2 - m)));
    field;
}

lehmer(t) =
{
    x^5 + t^2 * x^4 - (2*t^3 + 6*t^2 + 10*t + 10) * x^3 + (t^4 + 5*t^3 + 11*t^2 + 15*t + 5) * x^2
        + (t^3 + 4*t^2 + 10*t + 10) * x + 1;
}

\\ The same field by a large random number of it, with a denominator.
disguise(field) =
{
    my(number = Mod(Pol(vector(poldegree(field), i, random(2001) - 1000)), field));
    my(other = charpoly(number * (1 + random(10^6)) / (1 + random(30))));
    other / content(other);
}

families =
{[
    ["quadratic", end -> quadratic(end^(4/3))],
    ["cubic", end -> cyclic(3, end)],
    ["cyclic of degree 4 to 6", end -> cyclic(4 + random(3), end)],
    ["cyclic of degree 7 to 12", end -> cyclic(7 + random(6), end)],
    ["any subfield", end -> subfield(spread(7, min(end, 10^5)), 3 + random(10))],
    ["wild ramification", end -> subfield(any([16, 32, 9, 27, 25, 49, 72, 144]) * spread(1, 300),
        3 + random(10))],
    ["composita", end -> join(cyclic(any([3, 3, 4, 5, 6]), sqrt(end)),
        if(random(4), quadratic(sqrt(end)), cyclic(3, 300)))],
    ["simplest cubics", end -> my(t = spread(1, sqrt(end) / 2)); x^3 - t * x^2 - (t + 3) * x - 1],
    ["Lehmer's quintics", end -> lehmer(any([-1, 1]) * spread(1, most(5, end)^(1/4)))],
    ["many ramified primes", end -> subfield(prod(i = 1, 4, any([7, 9, 13, 19, 5, 16, 31, 37])),
        any([3, 3, 4, 6, 9]))],
    ["large 2-rank", end -> multiquadratic(1 + random(3), () -> any([-1, 1]) * smooth(2 + random(5)))],
    ["multiquadratic", end -> my(rank = 2 + random(3));
        multiquadratic(rank, () -> any([-1, 1]) * spread(1, [0, sqrt(end), 600, 40][rank]))],
    ["CM fields with either Q", end -> join(x^2 + any([1, 2, 3, 7, spread(1, 1000)]),
        x^2 - nextprime(spread(2, sqrt(end))) * any([1, 2, 3]))],
    ["huge regulators", end -> my(n = 2 + random(2)); of_conductor(prime_for(2 * n, end), n)],
    ["disguised", end -> disguise(if(random(2), cyclic(3 + random(6), sqrt(end)),
        multiquadratic(2, () -> any([-1, 1]) * spread(1, 3000))))]
];}

\\ Whether it is a field within the limits of a proof.
in_scope(field, end) =
{
    my(n = poldegree(field), size);
    if(n < 2 || (n > 12 && (n != 16 || galoisidentify(galoisinit(field))[2] != 14)), return(0));
    size = abs(nfdisc(field));
    size <= 10^36 && (n == 2 || vecprod(factor(size)[, 1]) <= end);
}

draw(seed, count, digits) =
{
    my(end = 10^digits);
    for(i = 1, #families, for(j = 1, count,
        my(field = 0, plain, start, group);
        setrand(seed * 10^7 + i * 10^5 + j);
        until(type(field) == "t_POL" && polisirreducible(field)
                && in_scope(plain = polredbest(field), end),
            field = iferr(families[i][2](end), error, 0));
        start = getabstime();
        group = bnfinit(plain).cyc;
        print(families[i][1], ";", field, ";", strjoin(group, " "), ";", getabstime() - start)));
}

\\ Real cyclic fields of degree 4 to 12 whose discriminants have from `low` to `high` digits, printed as by `draw`.
draw_large(seed, count, low, high) =
{
    for(j = 1, count,
        my(n, p, field, start, group);
        setrand(seed * 10^7 + j);
        until(p < 10^13 && (n - 1) * log(p) <= high * log(10),
            n = 4 + random(9);
            p = spread(10^(low / (n - 1)), 10^(high / (n - 1))) \ (2 * n) * (2 * n) + 1;
            while(!isprime(p), p += 2 * n));
        field = polredbest(of_conductor(p, n));
        start = getabstime();
        group = bnfinit(field).cyc;
        print("large;", field, ";", strjoin(group, " "), ";", getabstime() - start));
}

\\ A cyclic field of degree n, whose radicand or conductor is at most `end`.
cyclic_factor(n, end, is_real) =
{
    my(one = 0);
    until(one && polisirreducible(one) && #galoisisabelian(galoisinit(one), 2) == 1
            && (!is_real || polsturm(one) == n),
        one = if(n == 2, x^2 - any([-1, 1]) * core(1 + random(end)),
            iferr(subfield(3 + random(end - 2), n), error, 0)));
    one;
}

\\ Fields that are not cyclic. `orders` are the invariant factors of the Galois group, and `end` bounds the radicands
\\ and the other conductors of the factors. It returns the polynomials of the factors, and that of the field.
compositum(orders, end, is_real) =
{
    my(factors = List(), field = x);
    foreach(orders, n,
        my(one, joined = x);
        until(poldegree(joined) == n * poldegree(field),
            one = cyclic_factor(n, end, is_real);
            joined = polcompositum(field, one)[1]);
        listput(factors, one);
        field = polredbest(joined));
    [Vec(factors), field];
}

\\ The class group by `peer` and its milliseconds; or no group, and the whole time, if that takes over `seconds`.
within(seconds, peer, field) =
{
    my(start = getabstime(), group = iferr(alarm(seconds, peer(field)), error, 0));
    [if(type(group) == "t_VEC", strjoin(group, " "), "?"), getabstime() - start];
}

\\ Such fields, real ones and any in turn, printed as by `draw` with the quickest of some peers.
draw_composita(seed, count, orders, end, seconds, peers) =
{
    for(j = 1, count,
        my(drawn, best = ["?", 1000 * seconds]);
        setrand(seed * 10^7 + j);
        drawn = compositum(orders, end, j % 2);
        foreach(peers, peer,
            my(found = within(ceil(best[2] / 1000), peer, drawn[2]));
            if(found[1] != "?" && (best[1] == "?" || found[2] < best[2]), best = found));
        print(strjoin(orders, " "), ";", strjoin(drawn[1], ","), ";", best[1], ";", best[2]));
}
