{#
    Tail probabilities, from the series and continued fractions of the incomplete gamma and beta functions, summed
    from the far end. Each tail is worked out on the side where it is small, so tiny p-values keep their digits.
    The arguments are repeated many times in the SQL: pass columns, not long expressions.
#}

{# sqlfluff cannot parse their lambdas, and takes minutes over the rest. .sqlfluff sets this, to lint the callers. #}
{% macro _is_linting() %}
    {{ return(var('_linting', false)) }}
{% endmacro %}


{% macro chi_squared_p(statistic, degrees) -%}
    {{- return(statistic) if creditmart._is_linting() -}}
    {%- set a, x = '((' ~ degrees ~ ') / 2e0)', '((' ~ statistic ~ ') / 2e0)' -%}
    {%- set steps = '150 + 10 * sqrt(' ~ a ~ ')' -%}
    {%- set front = 'exp(' ~ a ~ ' * ln(' ~ x ~ ') - ' ~ x ~ ' - ' ~ creditmart._ln_gamma(a) ~ ')' -%}
    case
        when {{ a }} is null or {{ x }} is null or {{ a }} <= 0 then null
        when {{ x }} <= 0 then 1e0
        when {{ x }} = cast('inf' as double) then 0e0
        when {{ x }} < {{ a }} + 1
            then 1 - {{ front }} / {{ a }} * {{ creditmart._fold_down(steps, 1, '1 + _t * ' ~ x ~ ' / (' ~ a ~ ' + _k)') }}
        else {{ front }} / ({{ x }} + 1 - {{ a }} - {{ creditmart._fold_down(
            steps, 0, '_k * (_k - ' ~ a ~ ') / (' ~ x ~ ' + 2 * _k + 1 - ' ~ a ~ ' - _t)'
        ) }})
    end
{%- endmacro %}


{% macro f_p(statistic, degrees_between, degrees_within) -%}
    {%- set between = '(cast(' ~ statistic ~ ' as double) * (' ~ degrees_between ~ '))' -%}
    {%- set total = '(' ~ between ~ ' + (' ~ degrees_within ~ '))' -%}
    case
        when {{ between }} = cast('inf' as double) then 0e0
        else {{ creditmart._beta_cdf(
            '((' ~ degrees_within ~ ') / ' ~ total ~ ')', '(' ~ between ~ ' / ' ~ total ~ ')',
            '((' ~ degrees_within ~ ') / 2e0)', '((' ~ degrees_between ~ ') / 2e0)'
        ) }}
    end
{%- endmacro %}


{# `rest` is 1 - x, which the caller can often give more exactly than a subtraction would. #}
{% macro _beta_cdf(x, rest, a, b) -%}
    {{- return(x) if creditmart._is_linting() -}}
    case
        when {{ x }} + {{ a }} + {{ b }} is null or {{ a }} <= 0 or {{ b }} <= 0 then null
        when {{ x }} <= 0 then 0e0
        when {{ rest }} <= 0 then 1e0
        when {{ x }} < ({{ a }} + 1) / ({{ a }} + {{ b }} + 2) then {{ creditmart._beta_tail(x, rest, a, b) }}
        else 1 - {{ creditmart._beta_tail(rest, x, b, a) }}
    end
{%- endmacro %}


{% macro _beta_tail(x, rest, a, b) -%}
    {%- set step -%}
        _k * ({{ b }} - _k) * {{ x }} / (({{ a }} + 2 * _k - 1) * ({{ a }} + 2 * _k))
            / (1 - ({{ a }} + _k) * ({{ a }} + {{ b }} + _k) * {{ x }} / (({{ a }} + 2 * _k) * ({{ a }} + 2 * _k + 1)) / (1 + _t))
    {%- endset -%}
    exp(
            {{ a }} * ln({{ x }}) + {{ b }} * ln({{ rest }})
            + {{ creditmart._ln_gamma(a ~ ' + ' ~ b) }} - {{ creditmart._ln_gamma(a) }} - {{ creditmart._ln_gamma(b) }}
        ) / {{ a }} / (1 - ({{ a }} + {{ b }}) * {{ x }} / ({{ a }} + 1) / (1 + {{
            creditmart._fold_down('150 + 2 * sqrt(least(' ~ a ~ ', ' ~ b ~ '))', 0, step)
        }}))
{%- endmacro %}


{% macro beta_cdf(x, a, b) -%}
    {%- set x, a, b = 'cast(' ~ x ~ ' as double)', 'cast(' ~ a ~ ' as double)', 'cast(' ~ b ~ ' as double)' -%}
    {{ creditmart._beta_cdf(x, '(1 - ' ~ x ~ ')', a, b) }}
{%- endmacro %}


{# By bisection on the log-odds from -32 to 32, so that a small quantile keeps its digits. #}
{% macro beta_quantile(p, a, b) -%}
    {{- return(p) if creditmart._is_linting() -}}
    {%- set trial = '(_low + power(2e0, _halving - 35))' -%}
    {%- set below = creditmart._beta_cdf(
        creditmart.logistic(trial), creditmart.logistic('-' ~ trial), 'cast(' ~ a ~ ' as double)', 'cast(' ~ b ~ ' as double)'
    ) -%}
    case when {{ a }} > 0 and {{ b }} > 0 and {{ p }} > 0 and {{ p }} < 1 then {{ creditmart.logistic(creditmart._fold_down(
        40, -32, 'case when ' ~ below ~ ' < ' ~ p ~ ' then ' ~ trial ~ ' else _low end', names=['_low', '_halving']
    )) }} end
{%- endmacro %}


{% macro normal_cdf(z) -%}
    {%- set z = 'cast(' ~ z ~ ' as double)' -%}
    abs(cast({{ z }} > 0 as int) - {{ creditmart.chi_squared_p(z ~ ' * ' ~ z, 1) }} / 2)
{%- endmacro %}


{# Wichura's algorithm AS 241: a ratio of polynomials for the centre, and two for the tails. #}
{% macro normal_quantile(p) -%}
    {{- return(p) if creditmart._is_linting() -}}
    {%- set p = 'cast(' ~ p ~ ' as double)' -%}
    {%- set depth = 'sqrt(-ln(least(' ~ p ~ ', 1 - ' ~ p ~ ')))' -%}
    case
        when {{ p }} <= 0 or {{ p }} >= 1 then
            case {{ p }} when 0 then cast('-inf' as double) when 1 then cast('inf' as double) end
        when abs({{ p }} - 0.5e0) <= 0.425e0 then ({{ p }} - 0.5e0) * {{ creditmart._polynomial_ratio(
            '(0.180625e0 - power(' ~ p ~ ' - 0.5e0, 2))',
            [2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987, 13731.69376550946,
             1971.5909503065513, 133.14166789178438, 3.3871328727963665],
            [5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597, 5394.196021424751,
             687.1870074920579, 42.31333070160091, 1]
        ) }}
        when {{ depth }} <= 5 then sign({{ p }} - 0.5e0) * {{ creditmart._polynomial_ratio(
            '(' ~ depth ~ ' - 1.6e0)',
            [0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684, 3.6478483247632045,
             5.769497221460691, 4.630337846156546, 1.4234371107496835],
            [1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008, 0.6897673349851,
             1.6763848301838038, 2.053191626637759, 1]
        ) }}
        else sign({{ p }} - 0.5e0) * {{ creditmart._polynomial_ratio(
            '(' ~ depth ~ ' - 5)',
            [2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
             0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103],
            [2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
             0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1]
        ) }}
    end
{%- endmacro %}


{# The coefficients run from the highest power down. #}
{% macro _polynomial_ratio(x, above, below) %}
    {% set parts = [] %}
    {% for coefficients in [creditmart._numbers(above), creditmart._numbers(below)] %}
        {% do parts.append('(' * (coefficients | length) ~ coefficients | join(') * ' ~ x ~ ' + ') ~ ')') %}
    {% endfor %}
    {{ return(parts | join('\n            / ')) }}
{% endmacro %}
