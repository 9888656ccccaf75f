{#
    The first step, as the CTEs `taken_1` and `rest_1`. Several coefficients may differ at once, as in another version
    of the model, and one term at a time would only creep towards them. So the gap is regressed on all numbers' terms
    together, with a shift for each category and for missing values. The lines are taken out only if that fit is exact.
    `size` is at least the number of regressors.
#}
{% macro _gap_lines(size) %}
    clean as (
        select terms.*, rest_0.gap
        from terms
        inner join rest_0 using (case_number, observation_id)
        where abs(rest_0.gap) < 50
    ),

    regressors as (
        select *, dense_rank() over (partition by case_number order by kind, term, state) as place
        from (
            select case_number, observation_id, 1 as kind, term, state, 1 / tolerance as x from clean where term = ''
            union all
            select case_number, observation_id, 2, term, null, part / tolerance from clean where coefficient is not null
            union all
            select case_number, observation_id, 3, term, state, 1 / tolerance from clean
            where is_missing or state like '%category%'
        ) as unnumbered
        union all
        select case_number, observation_id, 0, term, state, gap / tolerance, 0 from clean where term = ''
    ),

    places as (
        select case_number, place, max(kind) as kind, max(term) as term, count(*) as row_count, stddev_pop(x) as spread
        from regressors
        group by case_number, place
    ),

    swept_0 as (
        select cells.*, coalesce(sums.cell, 0) as cell, coalesce(sums.cell, 0) as first_cell
        from (
            select one.case_number, one.place as i, other.place as j
            from places as one
            inner join places as other on one.case_number = other.case_number
        ) as cells
        left join (
            select one.case_number, one.place as i, other.place as j, sum(one.x * other.x) as cell
            from regressors as one
            inner join regressors as other on one.case_number = other.case_number and one.observation_id = other.observation_id
            group by 1, 2, 3
        ) as sums using (case_number, i, j)
    ),

    -- Gauss-Jordan elimination, which passes over a regressor that the earlier ones already give.
    {%- for pivot in range(1, size + 1) %}
    swept_{{ pivot }} as (
        select
            case_number, i, j, first_cell,
            case
                when pivot_cell is null then case when i = {{ pivot }} then 0 else cell end
                when i = {{ pivot }} then cell / pivot_cell
                else cell - in_column * in_row / pivot_cell
            end as cell
        from (
            select
                *,
                max(case when i = {{ pivot }} and j = i and cell > 1e-9 * first_cell then cell end) over (partition by case_number) as pivot_cell,
                max(case when j = {{ pivot }} then cell end) over (partition by case_number, i) as in_column,
                max(case when i = {{ pivot }} then cell end) over (partition by case_number, j) as in_row
            from swept_{{ pivot - 1 }}
        ) as pivoted
    ),
    {%- endfor %}

    -- The gap's own cell ends as the sum of squared residuals, in tolerances. Equal slopes are left to the curve.
    joint_slopes as (
        select case_number, term, slope
        from (
            select
                places.*,
                swept.cell as slope,
                max(case when places.place = 0 then swept.cell / places.row_count end) over whole as misfit,
                max(case when kind = 2 then swept.cell end) over whole - min(case when kind = 2 then swept.cell end) over whole as unlike
            from swept_{{ size }} as swept
            inner join places on swept.case_number = places.case_number and swept.i = places.place
            where swept.j = 0
            window whole as (partition by places.case_number)
        ) as solved
        where kind = 2 and place <= {{ size }} and misfit <= 1 and unlike > 0.01 and abs(slope) * spread > 1
    ),

    rest_1 as (
        select
            clean.case_number,
            clean.observation_id,
            max(clean.gap) - coalesce(sum(joint_slopes.slope * clean.part), 0) as gap,
            max(clean.gap) as first_gap
        from (select terms.*, rest_0.gap from terms inner join rest_0 using (case_number, observation_id)) as clean
        left join joint_slopes on clean.case_number = joint_slopes.case_number and clean.term = joint_slopes.term
        group by clean.case_number, clean.observation_id
    ),

    taken_1 as (
        select
            1 as step, case_number, observation_id, term, class, 'line' as shape, coefficient, slope,
            cast('inf' as double) as reach,
            slope * (part - avg(part) over (partition by case_number, term)) as fitted,
            step_share
        from terms
        inner join joint_slopes using (case_number, term)
        inner join (
            select case_number, greatest(0, 1 - stddev_pop(gap) / nullif(stddev_pop(first_gap), 0)) as step_share
            from rest_1
            group by case_number
        ) as shares using (case_number)
    )
{% endmacro %}


{# An upper bound on the regressors of any audited model. Those past the hundredth are left out. #}
{% macro _gap_regressor_count(features) %}
    {% set counts = [1] %}
    {% for model in creditmart._audited_models() if model.ids | length == 2 %}
        {% set terms = creditmart._audit_parameters(model, features).terms %}
        {% do counts.append(1 + 2 * terms | length + terms | map(attribute='categories') | select | map('length') | sum) %}
    {% endfor %}
    {{ return([counts | max, 100] | min) }}
{% endmacro %}
